(() => {
  const section = document.getElementById("structures");
  const body = section.querySelector("tbody");
  const rows = [...body.rows];
  const heads = [...section.querySelectorAll("th")];
  const byWords = new Intl.Collator(undefined, { numeric: true }).compare;

  // Rows with no answer stay on top, and empty cells go last, whichever way it is sorted.
  function sort(column, sign) {
    const numeric = heads[column].classList.contains("number");
    const key = (row) => (numeric ? row.cells[column].dataset.n : row.cells[column].textContent);
    const place = (row) => (row.classList.contains("unknown") ? 0 : key(row) === "" ? 2 : 1);
    const compare = (a, b) => (numeric ? key(a) - key(b) : byWords(key(a), key(b)));
    body.append(...[...rows].sort((a, b) => place(a) - place(b) || sign * compare(a, b)));
  }

  heads.forEach((head, column) => {
    const button = document.createElement("button");
    button.append(...head.childNodes);
    head.append(button);
    button.addEventListener("click", () => {
      const rising = head.getAttribute("aria-sort") !== "ascending";
      heads.forEach((other) => other.removeAttribute("aria-sort"));
      head.setAttribute("aria-sort", rising ? "ascending" : "descending");
      document.getElementById("order").textContent = ` (now sorted by “${button.textContent}”)`;
      sort(column, rising ? 1 : -1);
    });
  });

  const sift = document.getElementById("sift");
  const texts = rows.map((row) => [...row.cells].map((cell) => cell.textContent).join("\n").toLowerCase());
  sift.hidden = false;
  const box = sift.querySelector("input");
  function filter() {
    const wanted = box.value.trim().toLowerCase();
    const hidden = rows.filter((row, i) => row.classList.toggle("sifted", !texts[i].includes(wanted)));
    sift.querySelector("span").textContent = wanted ? `${rows.length - hidden.length} of ${rows.length}` : "";
  }
  box.addEventListener("input", filter);
  // After Back or Forward, the browser restores the box later than this, and sends no "input".
  window.addEventListener("pageshow", filter);
})();

import gc
from collections import Counter

import pytest


@pytest.fixture(autouse=True)
def _spare_the_collector():
    """Figures make it run often, and it need not walk the libraries' objects each time."""
    gc.freeze()
    yield
    gc.collect()
    gc.unfreeze()


def pytest_terminal_summary(terminalreporter):
    reports = [r for kind in ("passed", "failed") for r in terminalreporter.stats.get(kind, ())]
    properties = [item for report in reports for item in getattr(report, "user_properties", ())]
    if reasons := [value for name, value in properties if name == "refused"]:
        refused = Counter(filter(None, reasons))
        terminalreporter.write_line(f"{refused.total()} of {len(reasons)} random studies refused")
        for reason, count in refused.most_common(12):
            terminalreporter.write_line(f"{count:5} {reason}")

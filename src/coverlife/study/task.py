"""What a study asks. It is decided once, on loading, and the answer follows from it."""

from enum import StrEnum


class Task(StrEnum):
    RESEARCH = "research"  # how the results depend on what is swept
    DESIGN = "design"  # which cover, and which design, to specify
    ASSESS = "assess"  # what state a structure is in, and when it needs repair
    DECIDE = "decide"  # which treatment to carry out, and when
    STOCK = "stock"  # the same for many structures, and what to set aside for them

    @property
    def has_parts(self) -> bool:
        """Whether its answer is given for each structure or zone as it stands."""
        return self in (Task.ASSESS, Task.DECIDE, Task.STOCK)

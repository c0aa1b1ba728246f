"""Works out a study's answer from its cube: in numbers, labels and enums, with no sentences."""

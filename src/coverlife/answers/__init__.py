"""Works out a study's answer from its cube. It holds numbers, labels and enums, and no sentences."""

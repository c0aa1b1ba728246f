"""What is refused or warned of once the inputs and the grid are known."""

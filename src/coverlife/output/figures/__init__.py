"""The figures. `render` is the way in; importing it loads matplotlib."""

"""NetCDF files, tables, figures and pages."""

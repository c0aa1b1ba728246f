"""The one reader of users' tables: CSV, TSV, xlsx and xls, however they were saved."""

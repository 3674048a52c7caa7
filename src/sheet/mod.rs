//! CSV, XLSX and ODS files as grids of cells.

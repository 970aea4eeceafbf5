export interface Column<Row> {
  /** Names the slot that may draw the cell in place of `text`: `<template #key="{ row }">`. */
  key: string;
  label: string;
  unit?: string;
  /** Right-aligned. */
  numeric?: boolean;
  /** For sentences; other cells stay on one line. */
  wrap?: boolean;
  text?: (row: Row, index: number) => string | number;
}

"""The field's classic results, reproduced and judged."""

"""Where a sweep resonates: `search` proves it by a `line_shape` or a `circle` in the `reading`."""

"""Text-cell drawing: styled lines, tree layout and charts."""

"""Paged documents: ``content`` says what one holds, and ``pdf`` and ``word`` each lay that out."""

"""Turns Excel, Word, RTF, OpenDocument and PDF files into lines of text, for the readers of text.

The libraries run only in a process of their own: `opening.py` starts it, and `converting.py` is its program.
"""

from robot.logs.documents.opening import as_document, is_document, open_document, text_of

__all__ = ["as_document", "is_document", "open_document", "text_of"]

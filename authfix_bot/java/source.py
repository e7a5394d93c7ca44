"""One Java file. It and its types refer to each other, so declarations.py defines both."""

from authfix_bot.java.declarations import SourceFile

__all__ = ["SourceFile"]

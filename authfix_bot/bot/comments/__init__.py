"""The formats inside comments: people's commands, and what AuthFix hides in its own. Asks GitHub nothing."""

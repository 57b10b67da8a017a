"""Each chapter's explorers, figures and exercises, in a module named chNN_title."""

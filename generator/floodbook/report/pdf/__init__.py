"""The brief, the complete report and the summary of all structures, set by Typst."""

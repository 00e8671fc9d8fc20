"""What is shown of a comparison or a study, the HTML report, and the exported tables."""

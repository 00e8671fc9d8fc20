"""All that is stored or shared: links, run files, plan files and results."""

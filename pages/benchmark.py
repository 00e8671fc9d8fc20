from dsraco.ui import shell

shell.show("benchmark")

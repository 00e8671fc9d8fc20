from dsraco.ui import shell

shell.show("solve")

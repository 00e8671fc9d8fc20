from dsraco.ui import shell

shell.show("compare")

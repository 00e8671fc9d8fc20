from dsraco.ui import shell

shell.show("learn")

from dsraco.ui import shell
from dsraco.ui.instances import page

shell.show(page.show)

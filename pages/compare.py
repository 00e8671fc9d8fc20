from dsraco.ui import shell
from dsraco.ui.compare import page

shell.show(page.show)

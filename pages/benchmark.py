from dsraco.ui import shell
from dsraco.ui.benchmark import page

shell.show(page.show)

from dsraco.ui import shell
from dsraco.ui.solve import page

shell.show(page.show)

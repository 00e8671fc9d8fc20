from dsraco.ui import shell
from dsraco.ui.learn import page

shell.show(page.show)

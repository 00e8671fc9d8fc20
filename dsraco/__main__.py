import sys

from dsraco.cli import main

sys.exit(main())

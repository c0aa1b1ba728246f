import sys

from coverlife.cli import main

sys.exit(main())

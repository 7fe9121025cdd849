import sys

from dronelab.cli import main

sys.exit(main())

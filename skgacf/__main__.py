"""python -m skgacf"""

import sys

from skgacf._cli import main

if __name__ == "__main__":
    sys.exit(main())

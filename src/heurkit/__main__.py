import sys

from heurkit._cli import main

if __name__ == "__main__":
    sys.exit(main())

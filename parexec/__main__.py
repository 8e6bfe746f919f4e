"""``python -m parexec`` is the ``parexec`` command."""

from parexec.cli import main

if __name__ == "__main__":
    main()

"""The entry point. The commands take a while to import, and Ctrl-C may come meanwhile."""

from .interrupts import interruptible


def start() -> None:
    with interruptible():
        from .main import main
    main()


if __name__ == "__main__":
    start()

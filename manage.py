#!/usr/bin/env python
"""Run a command of EIA Noise from a checkout. The installed package offers the same as `eia`."""

from eia.cli import main

if __name__ == "__main__":
    main()

from eia.cli import main

main()

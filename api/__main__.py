from mincc.cli import main

main()

"""`python -m trauma_exp`"""

from trauma_exp._cli.main import main

if __name__ == "__main__":
    main()

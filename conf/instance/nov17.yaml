# Korea, November 17: 551 synthetic calls.
name: nov17

"""Finding plugins (`discovery`, with `sources` and `importing` for folders), loading them into
pluggy (`registry`), and calling one with its settings so that any mistake names it (`plugin`)."""

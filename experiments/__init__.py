"""Studies (`studies/*.yaml`, run with `study=NAME`), and the programs that measure the product."""

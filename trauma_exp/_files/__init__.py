"""Finding the package's own files, and writing any file safely."""

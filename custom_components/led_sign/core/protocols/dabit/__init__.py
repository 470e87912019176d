"""What DABIT's three protocols share. It is no protocol itself."""

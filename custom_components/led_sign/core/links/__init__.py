"""Links carry bytes to a sign and back."""

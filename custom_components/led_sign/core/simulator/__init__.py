"""Signs in software. They share no code with the protocols, so that each checks the other."""

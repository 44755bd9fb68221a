"""A counting BSS machine, and Lairez's algorithm for Smale's 17th problem on it."""

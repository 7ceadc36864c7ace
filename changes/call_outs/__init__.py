"""Call-outs from on-call at home: logging them, the rest that they cut into, and the head's decision."""

"""Designs a rotation: a cyclic case of the ward, folded onto the lines of a cycle and solved as any other."""

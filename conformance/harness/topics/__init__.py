"""The topics of the model whose commands need more than the GL call of the same name."""

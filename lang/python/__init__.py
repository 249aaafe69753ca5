"""`mincc.Model`: what the language can say, said in Python."""

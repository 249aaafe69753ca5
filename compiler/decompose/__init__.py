"""Connected components and tree decompositions."""

"""`ecmare audit`: readers find the sites of patterns in files, and rules judge each site."""

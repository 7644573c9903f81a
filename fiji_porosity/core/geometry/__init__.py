"""What is measured on a mask of pores."""

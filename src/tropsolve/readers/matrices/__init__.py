"""Files that hold arrays as data: those of NumPy, MATLAB and Octave."""

"""The figures and claims of Cimini, Castellano and Sánchez (2015), arXiv:1404.5410."""

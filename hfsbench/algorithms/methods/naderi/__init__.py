"""The methods of Naderi, Gohari and Yazdani (2014), and reconstructions of the rivals that they cite."""

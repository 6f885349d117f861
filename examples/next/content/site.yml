name: Field notes

Creator "a drawing program"
graph [
  directed 1
  # Lengths in km
  node [ id 1 label "Zürich" ]
  node [ id 2 label "Old Town" ]
  node [ id 3 label "Pier" ]
  edge [ source 1 target 2 length 1.5 ]
  edge [ source 1 target 3 length 4e-1 ]
]

Creator "x"
graph [ # c
 node [ id 1 label "&#235;&auml;" bipartite 0 g [ x 1 ] ]
 node [ id 2 name "b" bipartite 1 ]
 edge [ source 1 target 2 ]
]

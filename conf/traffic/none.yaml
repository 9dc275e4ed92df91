ships: []

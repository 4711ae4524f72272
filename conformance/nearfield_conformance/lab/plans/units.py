from nearfield.instruments.amounts import Amount as Amount

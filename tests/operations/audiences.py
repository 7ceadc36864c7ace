AUDIENCES = {"hospital admin": "status"}

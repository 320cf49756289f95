from service.delivery.work import Work
from service.regrades.running import regrade_some, unfinished_regrades

work = Work("regrades", unfinished_regrades, regrade_some, at_once=1)

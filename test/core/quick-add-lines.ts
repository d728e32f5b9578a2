// Lines as people type them, at 10:00 on Wednesday 13 January 2027. They are model-written and model-labelled.

/** The line, with its title before `|`; then the date, time and rule that must be read from it. */
export const DATED = `
Call mum | tomorrow                                  2027-01-14
Call mum | tomorrow 5pm                              2027-01-14 17:00
Call mum | 5pm tomorrow                              2027-01-14 17:00
Call mum | tomorrow at 5                             2027-01-14 17:00
Call mum | at 5 tomorrow                             2027-01-14 17:00
Call mum | Tomorrow                                  2027-01-14
CALL MUM | TOMORROW AT 5PM                           2027-01-14 17:00
Call mum | tmrw                                      2027-01-14
Call mum | tomorrow.                                 2027-01-14
Call mum | - tomorrow                                2027-01-14
Call mum | the day after tomorrow                    2027-01-15
Call Ann | today                                     2027-01-13
Call Ann | today at 9am                              2027-01-13 09:00
Call Ann | Friday                                    2027-01-15
Call Ann | at 5                                      2027-01-13 17:00
Call Ann | at 11                                     2027-01-13 11:00
Call Ann | at 9                                      2027-01-14 09:00
Call Ann | at 12                                     2027-01-13 12:00
Call Ann | at 5:30                                   2027-01-13 17:30
Call Ann | at 05:30                                  2027-01-14 05:30
Call Ann | at 17:45                                  2027-01-13 17:45
Call Ann | 4 pm                                      2027-01-13 16:00
Call Ann | 4.30pm                                    2027-01-13 16:30
Call Ann | at 4 p.m.                                 2027-01-13 16:00
Call Ann | @ 3pm                                     2027-01-13 15:00
Call Ann | @3pm                                      2027-01-13 15:00
Call Ann | at 3 o’clock                              2027-01-13 15:00
Standup | 14:00                                      2027-01-13 14:00
Lunch | at noon                                      2027-01-13 12:00
Lunch | friday noon                                  2027-01-15 12:00
Night bus | saturday 12am                            2027-01-16 00:00
Hand in essay | friday at midnight                   2027-01-15 23:59
Take out bins | tonight                              2027-01-13 19:00
Take out bins | tonight at 9                         2027-01-13 21:00
Take out bins | this evening                         2027-01-13 19:00
Take out bins | this morning                         2027-01-13
Run | tomorrow morning                               2027-01-14 09:00
Run | tomorrow morning at 6                          2027-01-14 06:00
Run | at 6 in the morning                            2027-01-14 06:00
Movie night | at 8pm                                 2027-01-13 20:00
Date night | friday                                  2027-01-15
Dentist | wednesday                                  2027-01-13
Dentist | tuesday                                    2027-01-19
Dentist | on Monday at 8:15am                        2027-01-18 08:15
Dentist | this thursday                              2027-01-14
Dentist | next friday                                2027-01-22
Dentist | next monday                                2027-01-18
Dentist | friday next week                           2027-01-22
Dentist | friday, 3pm                                2027-01-15 15:00
Dentist | fri 14:20                                  2027-01-15 14:20
Dentist | tues                                       2027-01-19
Brunch | on sun                                      2027-01-17
Brunch | sat 11am                                    2027-01-16 11:00
Send report | by Friday                              2027-01-15
Send report | by 5pm                                 2027-01-13 17:00
Send report | by 17:00 tomorrow                      2027-01-14 17:00
Send report | due friday                             2027-01-15
Send report | by 3 March                             2027-03-03
Send report | next week                              2027-01-18
Send report | next month                             2027-02-13
Send report | by the end of the month                2027-01-31
Clean garage | this weekend                          2027-01-16
Clean garage | next weekend                          2027-01-23
Chase invoice | in 3 days                            2027-01-16
Chase invoice | in two weeks                         2027-01-27
Chase invoice | in a month                           2027-02-13
Check oven | in 20 minutes                           2027-01-13 10:20
Check oven | in half an hour                         2027-01-13 10:30
Check oven | in 15 hours                             2027-01-14 01:00
Renew passport | 5 March                             2027-03-05
Renew passport | March 5th                           2027-03-05
Renew passport | on the 5th of March at 2pm          2027-03-05 14:00
Renew passport | Fri 5 Mar                           2027-03-05
Renew passport | Mar 5, 2028                         2028-03-05
Renew passport | 2027-03-05                          2027-03-05
Renew passport | 25/12/2027                          2027-12-25
Renew passport | 12/25/2027                          2027-12-25
Renew passport | 2 jan                               2028-01-02
Renew passport | 13 jan                              2027-01-13
Leap party | 29 feb                                  2028-02-29
Pay rent | on the 1st                                2027-02-01
Pay rent | on the 20th                               2027-01-20
Call April | tomorrow                                2027-01-14
Call May | on 4 May                                  2027-05-04
Read John 3:16 | tomorrow                            2027-01-14
Watch High Noon | tomorrow                           2027-01-14
Buy sun cream | saturday                             2027-01-16
Create monthly report | friday                       2027-01-15
Turn the heating on | tomorrow                       2027-01-14
Drop by | tomorrow                                   2027-01-14
Check in | tomorrow at 3                             2027-01-14 15:00
Set thermostat at 20 | tomorrow                      2027-01-14
Watch "Black Friday" | tomorrow                      2027-01-14
Buy 27" screen | tomorrow                            2027-01-14
Water plants | daily                                 2027-01-13 FREQ=DAILY
Water plants | every 3 days                          2027-01-13 FREQ=DAILY;INTERVAL=3
Water plants | every! 3 days                         2027-01-13 FREQ=DAILY;INTERVAL=3 COMPLETION
Pills | every day at 8am                             2027-01-14 08:00 FREQ=DAILY
Pills | every evening                                2027-01-13 19:00 FREQ=DAILY
Pills | every morning at 7                           2027-01-14 07:00 FREQ=DAILY
Gym | every monday                                   2027-01-18 FREQ=WEEKLY;BYDAY=MO
Gym | on mondays                                     2027-01-18 FREQ=WEEKLY;BYDAY=MO
Gym | every mon, wed and fri at 6                    2027-01-13 18:00 FREQ=WEEKLY;BYDAY=MO,WE,FR
Gym | 6pm every friday                               2027-01-15 18:00 FREQ=WEEKLY;BYDAY=FR
Gym | every other friday                             2027-01-15 FREQ=WEEKLY;INTERVAL=2;BYDAY=FR
Standup | every weekday at 11:30                     2027-01-13 11:30 FREQ=WEEKLY;BYDAY=MO,TU,WE,TH,FR
Pay rent | every month on the 1st at 9am             2027-02-01 09:00 FREQ=MONTHLY;BYMONTHDAY=1
Pay tax | every last friday                          2027-01-29 FREQ=MONTHLY;BYDAY=-1FR
Ann’s birthday | every 27 jan                        2027-01-27 FREQ=YEARLY;BYMONTH=1;BYMONTHDAY=27
Service boiler | annually                            2027-01-13 FREQ=YEARLY
Bins | every 2 weeks starting tuesday                2027-01-19 FREQ=WEEKLY;INTERVAL=2
Course | every thursday at 7pm until 2 jan           2027-01-14 19:00 FREQ=WEEKLY;BYDAY=TH;UNTIL=20280102
Dinner with Sam | at 8                               2027-01-13 20:00
Dinner with Sam | friday at 8                        2027-01-15 20:00
Dinner prep | tomorrow at 8 am                       2027-01-14 08:00
Breakfast with Jo | tomorrow at 7                    2027-01-14 07:00
Wake up | at 6                                       2027-01-14 06:00
Set alarm | tomorrow 6:30                            2027-01-14 06:30
Call the bank | tomorrow at 9.30                     2027-01-14 09:30
Call gran | tomorow at 5                             2027-01-14 17:00
Call gran | tmw 5pm                                  2027-01-14 17:00
Call gran | tomorrow!!                               2027-01-14
Call gran | tomorrow around 5pm                      2027-01-14 17:00
Call gran | tomorrow 12 noon                         2027-01-14 12:00
Submit timesheet | by EOD                            2027-01-13
Pay Visa | a week from today                         2027-01-20
Pay Visa | in 2 weeks time                           2027-01-27
Pay Visa | in a fortnight                            2027-01-27
Pay Visa | on 22nd                                   2027-01-22
Bins | every two weeks                               2027-01-13 FREQ=WEEKLY;INTERVAL=2
Bins | each monday                                   2027-01-18 FREQ=WEEKLY;BYDAY=MO
Standup | every mon-fri at 11                        2027-01-13 11:00 FREQ=WEEKLY;BYDAY=MO,TU,WE,TH,FR
Standup | every weekday at 9                         2027-01-14 09:00 FREQ=WEEKLY;BYDAY=MO,TU,WE,TH,FR
Write the plan | next week                           2027-01-18
Run 5k | tomorrow at 7am                             2027-01-14 07:00
Record video | at 1:30                               2027-01-13 13:30
Return salad bowl | Sunday                           2027-01-17
Pay rent | on the 15th every month                   2027-01-15 FREQ=MONTHLY;BYMONTHDAY=15
Pay rent | on the last day of every month            2027-01-31 FREQ=MONTHLY;BYMONTHDAY=-1
`;

/** Each of these has words that look like a date, and must stay whole. */
export const UNDATED = `
The 9/11 Report
2nd Floor Bath
Buy sun cream
Call April
Create monthly report
Read John 3:16
Fix issue #12
Read Psalm 23:10
Read Matthew 14:30
Export the video in 16:10
Read about 9/11
Be available 24/7
Keep the server on 24/7
Add sugar 1/2
Order drill bits 3/8
Upgrade to version 2.5
Release 1.12.2027
Read 1984
File taxes 2026
Plan budget 2028
Ask May
Email June
Birthday present for August
Go on the march
Plan trip in March
Report March 2027
Sit in the sun
Enjoy some sun
Study for the SAT
Register for SAT
Find where we sat
Get wed
Call Tom
Do it now
Wait a second
Clean every window
Check every 5
Eat every last
Watch Friday the 13th
Buy tickets for Saturday Night Live
Watch Saturday Night
Black Friday
Deals on Black Friday
Book table at Ruby Tuesday
Plan taco tuesday
Cancel USA Today
Renew Entertainment Weekly
Read the Daily Mail
Skip the daily
Watch The Day After Tomorrow
Watch Edge of Tomorrow
Read Around the World in 80 Days
Watch High Noon
Read Midnight
Plan movie night
Run in the morning
Say good morning
Prepare slides for Monday
Prepare for tomorrow
Move meeting to Friday
Move meeting to Friday at 5pm
Type up notes from Tuesday
Type up notes from last friday
Finish what I started yesterday
Do not call before 9am
Office is shut until Monday
Think about next week
Plan next year
Pack for the weekend
Follow up after 3 days
Charge ev
Keep thermostat at 20
Bake at 180
Sell shares at 5.30
Retire at 55
Multiply by 5
Meet on the 3rd floor
Buy 2 in 1
Run 5k
Walk 30 minutes
Book hotel 3 days
Fix the 5am alarm
Monday meeting notes
Tomorrow call mum at 5
Dentist 3/4 at 5pm
Dentist 03/04/2027
Dentist 30 February
Dentist 31 April at 3pm
Dentist Thursday 5 March
Dentist at 25:00
Dentist 13pm
Dentist friday night at 1
Gym monday wednesday
Gym monday or tuesday
Back up every 2 hours
Back up every 2 hours starting tomorrow
Read about 6 June 1944
Scan receipts 3 March 2024
Course every monday until 2020-01-01
Watch "See you tomorrow"
Say “see you on Friday”
Call 555-0199
Visit https://example.com/2027-03-05
Mail ann@example.com
Learn C++ and C#
Call gran tonight at 1am
Call gran on Christmas Eve at 5pm
Call gran 3rd at 4pm
Pay Visa a week on friday
Pay Visa two weeks today
Pay Visa on the 5th next month
Pay Visa in March on the 5th
Pay Visa second tuesday
Holiday 5 - 9 March
Holiday March 5 - March 9
File tax 31 Jan 28
Take pills twice daily
Bins biweekly on friday
Bins tomorrow and then every week
Send invoice dated 5 January
Reply to email received on Friday
Renew passport, expires 5 March
Ask if Bob is free on Friday
Tell Sam the party starts at 8pm
Fix cron job that runs at 3am
Cap retries at 3
Read Henry the 8th
Say happy Friday
Tomorrow send it by EOD
Plan next week
Review this month
Organise this weekend
Run 5k in 25 minutes
Finish a marathon in 4 hours
Cut video at 1:30
Trim the recording at 12:05
Super Bowl Sunday
Poppies for Remembrance Sunday
tomorrow
tomorrow at 5pm
every monday
`;
